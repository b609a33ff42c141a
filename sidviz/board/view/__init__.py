"""From a snapshot of the state to the data that the page shows."""
