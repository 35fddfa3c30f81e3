"""The job's side: what a script uses to get its values, write its log and stamp its output."""
