version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - gocritic
    - gosec
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    errcheck:
      exclude-functions:
        - crypto/rand.Read # It never fails.
    gosec:
      excludes:
        - G104 # errcheck covers it.
        - G304 # Files are named by the admin, in the config or on the command line.
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]
    rules:
      # Tests start programs, hold made-up secrets, and check outcomes rather than each error.
      - path: (_test\.go|^internal/testenv/)
        linters: [errcheck, gosec, unparam]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
