package clone

import (
	"maps"
	"reflect"
	"slices"
	"sync"
	"weak"
)

// Fit estimates a model's parts, its margins and its copula, in place: their owner may keep the
// pointers and read the estimates there. Two models can thus be given one part, and the later fit
// would overwrite the earlier. So each fit notes where its model holds a part, and the next fit of
// that part first leaves a copy there. The notes are kept here, as a field for them in the public
// structs would break their unkeyed literals. They keep nothing from being collected.

// Claim stores the first part in a model's variable at holder, notes that it holds them all, and comes
// just before estimates are written into them. The parts are pointers: the first, and any within that.
// Another variable that was noted for one of them, and is unchanged, is set to a copy of its value.
//
// A fit must write to holder in no other way, as another model's Claim may be reading it.
func Claim[T comparable](holder *T, parts ...T) {
	holders.Lock()
	defer holders.Unlock()

	*holder = parts[0]
	own := note[T]{holder: weak.Make(holder), value: identityOf(*holder)}
	for _, part := range parts {
		key := identityOf(part)
		former, noted := holders.ofPart[key].(note[T])
		if noted && former.holder != own.holder {
			former.leaveCopy()
		}
		holders.ofPart[key] = own
	}
	holders.forgetCollected()
}

// ClaimAll is [Claim] for a list of parts. It returns the list for the model to keep, which has the
// same parts in a slice of its own.
func ClaimAll[T comparable](parts []T) []T {
	own := slices.Clone(parts)
	for i, part := range own {
		Claim(&own[i], part)
	}
	return own
}

// identity tells pointers apart, and does not keep what they point to alive.
type identity = weak.Pointer[byte]

func identityOf[T comparable](pointer T) identity {
	return weak.Make((*byte)(reflect.ValueOf(pointer).UnsafePointer()))
}

// note is a variable that holds a part, and the pointer that it had when it was claimed.
type note[T comparable] struct {
	holder weak.Pointer[T]
	value  identity
}

// leaveCopy replaces the value of the variable by a copy, unless its owner has changed it.
func (n note[T]) leaveCopy() {
	holder := n.holder.Value()
	if holder == nil {
		return
	}
	v := reflect.ValueOf(*holder)
	if v.Kind() == reflect.Pointer && identityOf(*holder) == n.value {
		copier{}.deepen(reflect.ValueOf(holder).Elem())
		n.value = identityOf(*holder)
		holders.ofPart[n.value] = n
	}
}

func (n note[T]) collected() bool { return n.holder.Value() == nil || n.value.Value() == nil }

// anyNote is a note of any type of part.
type anyNote interface{ collected() bool }

// registry holds the last note of each part.
type registry struct {
	sync.Mutex
	ofPart map[identity]anyNote
	alive  int // how many notes forgetCollected last left
}

var holders = registry{ofPart: make(map[identity]anyNote)}

// forgetCollected drops the notes of models that are gone, each time that the notes have doubled.
func (r *registry) forgetCollected() {
	const fewNotes = 64
	if len(r.ofPart) < 2*max(r.alive, fewNotes) {
		return
	}
	maps.DeleteFunc(r.ofPart, func(_ identity, n anyNote) bool { return n.collected() })
	r.alive = len(r.ofPart)
}
