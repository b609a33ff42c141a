"""Formats in XML or JSON."""
