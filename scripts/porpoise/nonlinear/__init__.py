"""What becomes of an error of any size: runs, final states, margins and cycles."""
