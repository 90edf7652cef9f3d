// Signing in, and the buttons that it brings.
