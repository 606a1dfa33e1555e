"""How a decision is made: the agency's policy, and the case that carries a decision."""
