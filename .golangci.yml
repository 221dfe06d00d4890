version: "2"
linters:
  default: standard
  enable: [errorlint, misspell, nolintlint, unconvert]
  settings:
    errcheck:
      # A failed write to a terminal has nowhere to be reported.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
  exclusions:
    rules:
      # Freestanding code cannot import errors, and its errors are constants.
      - path: ^(internal/(decode|extract)|stub)/
        linters: [errorlint]
formatters:
  enable: [gofmt]
