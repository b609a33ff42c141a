"""Many runs: finding them, scoring them, and summing them up."""
