package words

import (
	"slices"
	"strconv"
	"strings"
)

// Find returns the columns that a name may stand for: those so named exactly;
// failing that, in another case or without accents; failing that, those that
// have it among their aliases. There may be fewer aliases than names.
func Find(name string, names []string, aliases [][]string) []int {
	found := indicesWhere(names, func(s string) bool { return s == name })
	if len(found) > 0 {
		return found
	}

	folded := foldName(name)
	isAlike := func(s string) bool { return foldName(s) == folded }
	found = indicesWhere(names, isAlike)
	if len(found) > 0 {
		return found
	}

	aliases = aliases[:min(len(aliases), len(names))]
	return indicesWhere(aliases, func(list []string) bool { return slices.ContainsFunc(list, isAlike) })
}

// foldName is Fold with underscores taken as spaces.
func foldName(s string) string { return Fold(strings.ReplaceAll(s, "_", " ")) }

func indicesWhere[T any](items []T, matches func(T) bool) []int {
	var indices []int
	for i, item := range items {
		if matches(item) {
			indices = append(indices, i)
		}
	}
	return indices
}

// Distinct returns names with _2, _3 and so on added to the repeats.
func Distinct(names []string) []string {
	taken := make(map[string]bool, len(names))
	for _, name := range names {
		taken[name] = true
	}

	distinct := slices.Clone(names)
	occurrences := make(map[string]int, len(names))
	for i, name := range names {
		occurrences[name]++
		if occurrences[name] == 1 {
			continue
		}
		n := occurrences[name]
		for taken[numbered(name, n)] {
			n++
		}
		distinct[i] = numbered(name, n)
		taken[distinct[i]] = true
	}
	return distinct
}

func numbered(name string, n int) string { return name + "_" + strconv.Itoa(n) }
