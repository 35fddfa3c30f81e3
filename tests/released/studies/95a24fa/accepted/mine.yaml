divers:
  D1: {delay: 2.2}
