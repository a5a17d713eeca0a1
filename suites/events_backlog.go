package suites

import (
	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// waitingWords is the assumption that several words can wait on one line.
const waitingWords = "waiting-words"

// allowForOverflow follows an acquisition at a high rate. The manual gives neither the queue's depth nor the speed
// at which it is served, so if the unit says that it discarded objects, the rest of the step rests on both.
func allowForOverflow(dfee *DFEE, seen *Seen) {
	restsOn := []string{"acquisition-speed", "queue-room"}
	Bit(lsl.NotePobjOvf, seen.Status).Assuming(restsOn...).To(BeClear())
	if seen.Status&lsl.NotePobjOvf != 0 {
		dfee.Assuming(restsOn...)
	}
}

// allowForLostPackets follows an acquisition with tags at a frame boundary. Those hold up the buffer swap, and the
// manual allows empty packets under a backlog, so if any came, the rest of the step rests on "late-swap".
func allowForLostPackets(dfee *DFEE, lost int) {
	Measure("packets without their frame's events", lost).Assuming("late-swap").To(BeZero())
	if lost > 0 {
		dfee.Assuming("late-swap")
	}
}
