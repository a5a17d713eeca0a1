package suites

import (
	"math"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// soakAudit reconciles the seconds as they come.
type soakAudit struct {
	miscounted, unstored, wrongEnergies Tally
	overflowed, unflagged, queueHeld    Tally

	lastNumber          uint16 // The last NSecFromStart.
	wrapsDue, wrapsSeen int
}

// reconcile holds a second's housekeeping against its account, and then empties the account for a later second.
func (a *soakAudit) reconcile(index int, s lsl.Second, tags *account) {
	a.checkNumber(s.NSecFromStart)
	a.checkCounters(index, s, &tags.sent)
	overflowed := s.Status&lsl.NotePobjOvf != 0
	lost := a.checkStored(index, tags, overflowed || hasBurst(index))
	if hasBurst(index) {
		a.checkBurst(index, s, lost)
	} else {
		a.overflowed.Unless(!overflowed, "second %d lost %d tags", index+1, lost)
	}
	*tags = account{}
}

func (a *soakAudit) checkNumber(number uint16) {
	if a.lastNumber == math.MaxUint16 {
		a.wrapsDue++
		if number == 0 {
			a.wrapsSeen++
		}
	}
	a.lastNumber = number
}

func (a *soakAudit) checkCounters(index int, s lsl.Second, sent *ledger) {
	for d := range detectors {
		tags, saturating := sent[stimulus.Afee(d)].tags, sent[stimulus.Sat(d)].tags
		if int(s.CntAfeeTT[d]) != tags || int(s.CntAfeeTTSat[d]) != saturating {
			a.miscounted.Unless(false, "second %d, channel %d: sent %d tags and %d saturating tags, counted %d and %d",
				index+1, d, tags, saturating, s.CntAfeeTT[d], s.CntAfeeTTSat[d])
		}
	}
	psdTags := sent[stimulus.PSD].tags
	a.miscounted.Unless(int(s.CntPsdTT) == psdTags, "second %d: sent %d PSD tags, counted %d",
		index+1, psdTags, s.CntPsdTT)
}

// checkStored wants every tag stored once, unless the second may lose some. It returns how many were lost.
func (a *soakAudit) checkStored(index int, tags *account, mayLose bool) (lost int) {
	for d := range detectors {
		sent, stored := tags.sent[stimulus.Afee(d)], tags.stored[stimulus.Afee(d)]
		lost += sent.tags - stored.tags
		if stored == sent || mayLose && stored.tags <= sent.tags {
			continue
		}
		wrong := &a.unstored
		if stored.tags == sent.tags {
			wrong = &a.wrongEnergies
		}
		wrong.Unless(false, "second %d, channel %d: sent %d tags whose energies sum to %d, stored %d that sum to %d",
			index+1, d, sent.tags, sent.words, stored.tags, stored.words)
	}
	return lost
}

// checkBurst wants a loss, since the burst cannot fit a packet, and a note of it. Where it is lost depends on the queue.
func (a *soakAudit) checkBurst(index int, s lsl.Second, lost int) {
	const overflow = lsl.NotePobjOvf | lsl.NoteDialPrtl
	const outcome = "second %d lost %d tags, and shows %v"
	lostPart := lost > 0 && lost < burstWordless+burstSingles
	a.unflagged.Unless(s.Status&overflow != 0 && lostPart, outcome, index+1, lost, s.Abnormal())
	a.queueHeld.Unless(s.Status&overflow == overflow, outcome, index+1, lost, s.Abnormal())
}
