SUBPROCESS_SECONDS = 200  # below the limit of a whole test, so that the failure names the command
