//! Pictures, sequences and video, from and to files.
