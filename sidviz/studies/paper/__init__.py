"""The experiments of the SID paper as studies, and the figures that it published."""
