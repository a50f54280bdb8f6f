"""The processes, threads or cluster that run the chunks."""
