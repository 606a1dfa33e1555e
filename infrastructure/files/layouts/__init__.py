"""What the columns of a table mean: one module for each kind of history that we recognise."""
