"""The problems that come with Bagwise."""
