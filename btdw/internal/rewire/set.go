package rewire

import (
	"math/bits"

	"github.com/walkbook/walkbook/btdw/internal/mem"
)

// A set holds keys other than 0, by linear probing. Unlike a map, it tells where a key would lie, so that can be fetched ahead.
type set struct {
	slots []uint64 // 0 is free
	shift int
}

// newSet returns a set with room for so many keys.
func newSet(keys int) *set {
	width := bits.Len(uint(3*keys + 1))
	return &set{slots: mem.Make[uint64](1 << width), shift: 64 - width}
}

// home is where the search for a key starts. Two rounds of mixing keep the regular keys of a lattice from crowding.
func (s *set) home(key uint64) int {
	const golden = 0x9e3779b97f4a7c15
	key *= golden
	return int((key ^ key>>32) * golden >> s.shift)
}

func (s *set) wrap(slot int) int { return slot & (len(s.slots) - 1) }

// find returns the slot that holds key, or else the free one in which it belongs.
func (s *set) find(key uint64) int {
	slot := s.home(key)
	for s.slots[slot] != 0 && s.slots[slot] != key {
		slot = s.wrap(slot + 1)
	}
	return slot
}

func (s *set) has(key uint64) bool { return s.slots[s.find(key)] != 0 }
func (s *set) add(key uint64)      { s.slots[s.find(key)] = key }

// remove frees a key's slot, and moves back each later key whose search would have to cross the gap.
func (s *set) remove(key uint64) {
	gap := s.find(key)
	for slot := s.wrap(gap + 1); s.slots[slot] != 0; slot = s.wrap(slot + 1) {
		if s.wrap(slot-s.home(s.slots[slot])) >= s.wrap(slot-gap) {
			s.slots[gap], gap = s.slots[slot], slot
		}
	}
	s.slots[gap] = 0
}
