package dfee

import (
	"hash/fnv"
	"math/rand/v2"
)

// The faultpoints files are all that a catalogue may touch, in the order of the stages: inputs, software, ASIC and
// output. The model calls nothing in them, so they cost a sound unit nothing.
//
// A catalogue alters a Build before the unit is made. It changes a constant, or adds a hook, which the model calls
// with the part that it is working on. Hooks at one place run in the order in which they were added.
// A pointer, slice or map that an accessor returns is the model's own, and writing through it alters the unit.

// Build is how one unit is made: its options, its constants and its hooks.
type Build = build

// Dice gives a random stream for one purpose, so that adding a fault disturbs no other's.
func (b *build) Dice(purpose string) *rand.Rand {
	hash := fnv.New64a()
	hash.Write([]byte(purpose))
	return rand.New(rand.NewPCG(b.Seed, hash.Sum64()))
}

// OneIn gives a function that is true once in so many calls, at random.
func (b *build) OneIn(calls int, purpose string) func() bool {
	dice := b.Dice(purpose)
	return func() bool { return dice.IntN(calls) == 0 }
}
