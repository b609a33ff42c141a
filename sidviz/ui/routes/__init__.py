"""The pages of the app, one for each address."""
