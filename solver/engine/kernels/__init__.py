"""What the compiled code is built from: the compiler's settings, vectors and threads."""
