version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - misspell
    - nilerr
    - noctx
    - revive
    - unconvert
    - wastedassign
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
