"""Which node of the estimate is which node of the truth."""
