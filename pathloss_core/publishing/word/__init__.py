"""What pandoc cannot do for a Word document."""
