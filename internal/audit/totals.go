package audit

import (
	"fmt"
	"strings"
)

// Totals say where the tags went. All but Invented and Uncorrelated add up to Injected.
type Totals struct {
	Injected, Found, Vetoed int
	// NotTaken fell outside the science modes, Discarded in cycles for which the downlink had no room,
	// and Withheld in sub-blocks that the mode does not send or that are flagged as partial.
	NotTaken, Discarded, Withheld int
	// Lost have no such excuse. Invented are decoded tags that were not sent,
	// and Uncorrelated are PEs with no PSD result.
	Lost, Invented, Uncorrelated int
	// First describes the first of those three.
	First string
}

// Account says in words where the tags went, and what went wrong first. It leaves out the fates that no tag had.
func (t Totals) Account() string {
	parts := []string{fmt.Sprintf("%d tags sent", t.Injected)}
	for _, fate := range []struct {
		count int
		words string
	}{
		{t.Found, "on the ground"},
		{t.Vetoed, "vetoed"},
		{t.NotTaken, "outside the science modes"},
		{t.Discarded, "in discarded cycles"},
		{t.Withheld, "in sub-blocks that were partial or not sent"},
		{t.Lost, "lost"},
		{t.Invented, "decoded but never sent"},
		{t.Uncorrelated, "in PEs with no PSD result"},
	} {
		if fate.count > 0 {
			parts = append(parts, fmt.Sprint(fate.count, " ", fate.words))
		}
	}
	account := strings.Join(parts, ", ")
	if t.First != "" {
		account += "; first: " + t.First
	}
	return account
}
