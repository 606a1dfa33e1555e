"""What is due, and the sweep that flags what is late."""
