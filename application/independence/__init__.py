"""Who may take part: conflicts of interest, rotation and look-back."""
