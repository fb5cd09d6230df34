"""The report, result.json and the terminal summary, all from one Result."""
