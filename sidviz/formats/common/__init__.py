"""What all readers share: the record of a format, decoding, names, and what a reader has found."""
