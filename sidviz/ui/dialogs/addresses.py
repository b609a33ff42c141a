"""Whether other machines can open the page's address, and which address they could open."""

import ipaddress
import socket
from urllib.parse import urlsplit

import psutil


def is_local(url: str) -> bool:
    """Whether this address means “this machine” to whoever opens it."""
    host = urlsplit(url).hostname or ""
    return _is_loopback(host) or host in ("0.0.0.0", "::")


def network_urls(listening_on: str | None, port: int, path: str, secure: bool) -> list[str] | None:
    """Where other machines may find the server, or None if it does not listen to them."""
    if listening_on and _is_loopback(listening_on):
        return None
    if not listening_on or listening_on in ("0.0.0.0", "::"):
        hosts = _own_addresses(socket.AF_INET6 if listening_on == "::" else socket.AF_INET)
    else:
        hosts = [listening_on]
    scheme = "https" if secure else "http"
    hosts = [f"[{host}]" if ":" in host else host for host in hosts]
    return [f"{scheme}://{host}:{port}/{path.strip('/')}".rstrip("/") for host in hosts]


def _is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.lower().rstrip(".").rpartition(".")[2] == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def _own_addresses(family: socket.AddressFamily) -> list[str]:
    """Read from the table of interfaces, because looking up the machine's name could ask a name server."""
    try:
        interfaces, states = psutil.net_if_addrs(), psutil.net_if_stats()
    except OSError:
        return []
    addresses = [
        ipaddress.ip_address(entry.address)
        for name, entries in interfaces.items()
        for entry in entries
        if entry.family == family and (name not in states or states[name].isup)
    ]
    return [str(address) for address in addresses if not (address.is_loopback or address.is_link_local)]
