package records

import (
	"slices"
	"strings"
)

// withPeers returns the records of a group and of all others that are like it: as deep in the
// document, and with the same fields. Lists under keys of their own, as in {"WTI": […], "Brent": […]},
// get those keys as a field. Single records under keys, such as their dates, make one list.
func (g *group) withPeers(root *group) []record {
	path := g.path()
	fields := g.fieldNames()
	peers := slices.DeleteFunc(root.groupsAt(len(path)), func(other *group) bool {
		return other.dated == 0 || (other.dated == 1) != (g.dated == 1) || !slices.Equal(other.fieldNames(), fields)
	})
	if len(peers) == 1 {
		return g.records
	}

	varies := make([]bool, len(path))
	for _, peer := range peers {
		for depth, name := range peer.path() {
			varies[depth] = varies[depth] || name != path[depth]
		}
	}
	var all []record
	for _, peer := range peers {
		key := []field{{name: "series", text: peer.key(varies)}}
		for _, r := range peer.records {
			if g.dated > 1 {
				r.inherited = slices.Concat(key, r.inherited)
			}
			all = append(all, r)
		}
	}
	return all
}

// groupsAt returns the groups that lie some levels below this one, in the order of the document.
func (g *group) groupsAt(levels int) []*group {
	if levels == 0 {
		return []*group{g}
	}
	var found []*group
	for _, child := range g.children {
		found = append(found, child.groupsAt(levels-1)...)
	}
	return found
}

// path returns the names that lead from the root to the group.
func (g *group) path() []string {
	if g.parent == nil {
		return nil
	}
	return append(g.parent.path(), g.name)
}

// key returns the names on the group's path at the depths that are chosen.
func (g *group) key(chosen []bool) string {
	var names []string
	for depth, name := range g.path() {
		if chosen[depth] {
			names = append(names, name)
		}
	}
	return strings.Join(names, " ")
}

// fieldNames returns those of the group's first record, sorted.
func (g *group) fieldNames() []string {
	var names []string
	for _, f := range g.records[0].fields {
		names = append(names, f.name)
	}
	slices.Sort(names)
	return names
}
