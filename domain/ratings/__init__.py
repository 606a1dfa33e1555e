"""A rating and its life: what can be asked, what is recorded, and the rules between the two."""
