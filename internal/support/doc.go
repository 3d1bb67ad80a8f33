// Package support is the wing of code that knows neither finance nor mathematics: goroutines, files,
// JSON and text tables. Its packages import nothing of the project outside this wing.
package support
