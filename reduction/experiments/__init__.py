"""The jobs that users ask for, each as one function from inputs to a result."""
