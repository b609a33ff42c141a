"""What a scored study shows: means by group, wins, a verdict, habits, and remarks on all of those."""
