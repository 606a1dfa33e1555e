"""What every use case shares: the context, the unit of work, paging and look-up by name."""
