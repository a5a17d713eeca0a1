package egse

import (
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"example.com/egse/stimulus"
)

func TestAWordFollowsItsTagAndTheWordBefore(t *testing.T) {
	const us = time.Microsecond
	tag := stimulus.Tag(1, 2).Lasting(us)
	pulses := []stimulus.Pulse{
		tag, tag.After(2 * us), tag.After(4 * us), // They crowd one line.
		stimulus.Tag(2, 2).Lasting(us).After(4 * us),
		tag.After(100 * us).WordAt(500 * us), tag.After(200 * us), // A word that is late on purpose is overtaken.
		tag.After(300 * us).WithoutWord(),
	}
	pacer := wordPacer{wordTime: 8 * us}
	pacer.pace(1, pulses)
	var delays []time.Duration
	for _, p := range pulses {
		delays = append(delays, p.WordDelay.Duration())
	}
	NewWithT(t).Expect(delays).To(HaveExactElements(8*us, 14*us, 20*us, 8*us, 499*us, 8*us, time.Duration(0)))
	NewWithT(t).Expect(pacer.crowded).To(Equal(2))
}
