"""The searches. They see an integer `Model` and never a name or a best-known value."""
