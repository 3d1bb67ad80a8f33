package words

import (
	"strconv"
	"strings"
)

// The limits that keep a message short.
const (
	maxQuotedRunes = 70
	maxQuotedNames = 20
)

// Quote returns a user's text for a message, quoted and cut short if long.
func Quote(s string) string {
	runes := 0
	for offset := range s {
		if runes == maxQuotedRunes {
			return strconv.Quote(s[:offset]) + "..."
		}
		runes++
	}
	return strconv.Quote(s)
}

// List returns the first of n items, up to a limit, and how many more there are.
func List(n, limit int, item func(i int) string) string {
	if n == limit+1 { // the last item says more than "and 1 more"
		limit = n
	}
	shown := make([]string, min(n, limit))
	for i := range shown {
		shown[i] = item(i)
	}

	list := strings.Join(shown, ", ")
	if n > limit {
		list += " and " + strconv.Itoa(n-limit) + " more"
	}
	return list
}

// QuoteAll lists names for a message.
func QuoteAll(names []string) string {
	return List(len(names), maxQuotedNames, func(i int) string { return Quote(names[i]) })
}

// Count returns "1 date" or "2 dates".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
