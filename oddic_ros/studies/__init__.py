"""Many runs: experiments, sweeps and the tournament."""
