// Package fares stands for a package of a program that embeds a kernel.
package fares

// A Ticket is one of the kinds that this package knows how to price.
type Ticket interface{ pence() int }

// A Single is a ticket for one journey.
type Single struct{ Zones int }

func (s Single) pence() int { return 200 + 60*s.Zones }

type pass struct{}

func (*pass) pence() int { return 890 }

// Issue returns a ticket of a type that cells cannot name.
func Issue() any { return &pass{} }

// Total returns the price of some tickets, in pence.
func Total(tickets ...Ticket) (pence int) {
	for _, t := range tickets {
		pence += t.pence()
	}
	return pence
}
