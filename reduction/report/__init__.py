"""What people see: terminal text, progress, drawings and plots."""
