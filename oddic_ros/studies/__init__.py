"""Many runs: experiments, sweeps, the tournament and the search for the worst liar."""
