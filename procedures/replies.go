package procedures

import (
	"time"

	"github.com/onsi/gomega"
)

// replyTimes are the extremes of the times that a spec's housekeeping requests took.
type replyTimes struct{ fastest, slowest time.Duration }

func (r *replyTimes) note(latency time.Duration) {
	if r.slowest == 0 {
		r.fastest = latency
	}
	r.fastest, r.slowest = min(r.fastest, latency), max(r.slowest, latency)
}

// judgeLateReplies catches a unit that is late only now and then, which takes the requests of all the specs.
// A unit that is always slow is left to the one spec that measures reply times.
func (d *DFEE) judgeLateReplies() {
	limit := d.Limits().ReplyMillis
	fastest, slowest := d.replies.fastest.Seconds()*1000, d.replies.slowest.Seconds()*1000
	if fastest <= limit && slowest > limit && !d.Box().Bare {
		Measure("slowest reply", slowest).In("ms").For("LSL-01").Assuming("reply-time").Overall().
			To(gomega.BeNumerically("<=", limit))
	}
}
