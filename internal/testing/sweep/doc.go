// Package sweep holds every model to the eighth promise on real markets: a fit that is accepted
// behaves on the data that follow, or warns why it may not. It has only tests.
//
// A plain go test takes a thin sample of the windows, and -whole takes them all:
//
//	go test ./internal/testing/sweep -whole -v
package sweep
