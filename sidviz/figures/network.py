"""A scene as pyvis data, for the vis-network canvas."""

from typing import Any

from pyvis.network import Network

from sidviz.figures import palette
from sidviz.figures.layout import half_width, label
from sidviz.figures.scene import Scene

_ARROWS = {"->": "to", "<-": "from", "--": "", "": ""}


def network_data(scene: Scene) -> dict[str, Any]:
    """Ids carry a prefix, so that no name is taken for a number or for a property of a JavaScript object."""
    network = Network(directed=True)
    for node in scene.nodes:
        network.add_node(
            f"n:{node.name}",
            label=label(node.name),
            name=node.name,
            x=node.x,
            y=node.y,
            shape="box" if node.adjusted else "ellipse",
            role=node.role,
            fill=palette.NODE_FILLS.get(node.role),
            reach=half_width(node.name),
        )
    for edge in scene.edges:
        style, halo = palette.EDGES[edge.style], palette.HALOS.get(edge.halo)
        network.add_edge(
            f"n:{scene.nodes[edge.a].name}",
            f"n:{scene.nodes[edge.b].name}",
            arrows=_ARROWS[edge.mark],
            color=style.colour,
            width=style.width,
            dashes=style.dashes,
            label=style.glyph,
            bend=edge.bend,
            halo=edge.halo,
            glow=halo and {"color": palette.rgba(halo.colour, palette.HALO_OPACITY), "dashes": halo.dashes},
        )
    nodes, edges, *_ = network.get_network_data()
    return {"nodes": nodes, "edges": edges}
