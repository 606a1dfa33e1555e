"""When the sweep and the deliveries run."""
