"""Why a pair is wrong, which mistake is to blame, and what correcting it would do."""
