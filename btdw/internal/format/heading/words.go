package heading

import (
	"slices"
	"strings"
)

// roleWords name the part that a node plays in an edge, or the kind of thing that it is.
var roleWords = strings.Fields(`
	acceptor acquirer actress advisee advisor agent aggressor ancestor animal answerer antecedent arrival artist asker attacker away
	bait blog book borrower boss brand business buyer candidate category cause cell channel child citation class client club coauthor
	colleague committee competitor compound concept consequent consumer contact course creditor customer
	daughter debtor defendant defender department departure dependency dependent descendant destination device director disease doctor document domain donor downstream driver drug
	eaten eater editor effect employee employer enemy enzyme event family father film firm first follow function giver group guest
	hashtag helper home hospital host husband individual influencer initiator institution inventor investor journal kinase
	language leader left lender library ligand link location loser manager mentee mentioned mentor metabolite module mother movie
	nominator nominee organisation organism organization origin owner package parasite parent participant patent patient peer place plaintiff plant pollinator
	post predator predecessor prerequisite prey producer product professor project provider publisher pupil rater reaction reader receiver receptor recipient
	reference referrer region regulated regulator reporter repository resource respondent retweeter reviewer right rival road
	second seller sender server service sibling singer site skill son song speaker species spouse state student subordinate subsidiary substrate successor supervisor supplier
	tag taker task taxon teacher topic town trustee truster upstream user vendor victim visitor voter website who whom wife winner worker writer
	absender empfänger wer wen wem expéditeur destinataire remitente destinatario`)

// IsRole reports whether a name such as "predator" or "Home Team" says what its column's nodes are.
func IsRole(name string) bool {
	return len(name) < 60 && slices.ContainsFunc(wordsOf(name), func(word string) bool {
		word = strings.TrimRight(word, "0123456789")
		return slices.ContainsFunc([]string{word, strings.TrimSuffix(word, "s")}, func(w string) bool {
			return slices.Contains(roleWords, w) || slices.Contains(nodeWords, w)
		})
	})
}

// properNames are common names of people and places.
var properNames = strings.Fields(`
	aaron adam ahmed alan alex alexander ali alice amanda amy ana andrea andrew ann anna anne anthony barbara ben beth betty bill bob brian bruno
	carl carla carlos carol cat charles charlie chen chloe chris claire dan dana daniel dave david diana ed edward elena elizabeth ella emily emma eric erin eva eve
	fatima fiona frank fred gary george gina grace greg hannah hans harry heidi helen henry ian isabel ivan ivy jack jacob james jan jane jean jennifer jessica
	jill jim joe john jose joseph juan judy julia karen kate ken kevin kim laura lee leo li liam linda lisa lucas lucy luis mallory marco maria marie mark martin mary
	matt max mia michael mike mohammed nancy nick nina noah olga oliver olivia omar oscar pat paul peggy peter pierre priya rachel raj richard robert rosa ruth
	sam sara sarah sofia sophie steve sue susan thomas tim tina tom trent victor walter wei wendy will william xavier yuki zoe
	amsterdam athens beijing berlin boston brussels cairo chicago delhi dublin lisbon london madrid moscow oslo paris prague rome seoul sydney tokyo toronto vienna warsaw
	argentina australia austria belgium brazil canada china denmark egypt france germany india italy japan mexico norway poland portugal russia spain sweden uk usa`)

// IsProperName reports whether a cell starts with a name such as "Alice" or "Paris", which labels a node and heads no column.
func IsProperName(cell string) bool {
	words := wordsOf(cell[:min(len(cell), 60)])
	return len(words) > 0 && slices.Contains(properNames, words[0])
}
