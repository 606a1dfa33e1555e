"""The rating committee: cases, the policy and the sovereign calendar."""
