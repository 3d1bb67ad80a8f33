package mle

import "slices"

// SolveSubmodelsConcurrently solves the models that m nests side by side, ahead of [Driver.Solve].
// That pays where each is too quick to share out its own climbs. hasManyStarts tells those that are
// not: if only one of them is ready, it would keep the others waiting, and gets all the workers instead.
func (d *Driver) SolveSubmodelsConcurrently(m Model, hasManyStarts func(Model) bool) error {
	for _, level := range submodelLevels(m) {
		groups := [][]Model{level}
		quick := slices.DeleteFunc(slices.Clone(level), hasManyStarts)
		if len(quick) == len(level)-1 {
			groups = [][]Model{quick, {level[slices.IndexFunc(level, hasManyStarts)]}}
		}
		for _, group := range groups {
			err := d.eachSharingSolutions(len(group), func(d *Driver, i int) error {
				_, err := d.SolveNested(group[i])
				return err
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// submodelLevels groups the models that m nests, from the smallest, so that each nests only
// those of earlier groups.
func submodelLevels(m Model) [][]Model {
	if len(m.Nested()) == 0 {
		return nil
	}
	var h hierarchy
	top := h.place(m)
	return h.levels[:top]
}

// hierarchy sorts models by the length of their longest chain of nested models.
type hierarchy struct {
	levels [][]Model
	placed []placedModel
}

type placedModel struct {
	name  string
	level int
}

// place adds m and all that it nests, and returns its level.
func (h *hierarchy) place(m Model) int {
	name := m.String()
	known := slices.IndexFunc(h.placed, func(p placedModel) bool { return p.name == name })
	if known >= 0 {
		return h.placed[known].level
	}
	level := 0
	for _, submodel := range m.Nested() {
		level = max(level, h.place(submodel.Model)+1)
	}
	if level == len(h.levels) {
		h.levels = append(h.levels, nil)
	}
	h.levels[level] = append(h.levels[level], m)
	h.placed = append(h.placed, placedModel{name: name, level: level})
	return level
}
