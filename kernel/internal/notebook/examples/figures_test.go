package examples

// figures holds what each notebook must show. The numbers come from the paper, from closed forms
// and from dense solves in SciPy or NetworkX, and none from Walkbook.
var figures = map[string]struct {
	charts  int
	phrases []string
}{
	"tour.ipynb": {3, []string{
		"1.6180339887", "[1.000 1.618 2.618 4.236 6.854 11.090]", "271 nodes, 312 edges", "radius of convergence, 0.317296",
	}},
	"london.ipynb": {7, []string{
		"271 nodes, 312 edges", "ρ(A) = 3.7817737",
		"θ = 0.0: radius 0.41459482", "θ = 0.5: radius 0.31729606", "θ = 1.0: radius 0.26442619",
		"1 Oxford Circus 11.86893",
		"0.05 1.0 0.003735 0.367 Baker Street 1.411031",
		"0.20 0.5 0.005870 0.376 Oxford Circus 4.703979",
		"0.26 0.0 0.007050 0.382 Oxford Circus 6.152499",
		"0.26 0.5 0.014262 0.384 Oxford Circus 11.868932",
		"0.26 1.0 0.070925 0.406 Oxford Circus 136.808022",
		"Localisation: 22 × 21 heat map", "usage: 22 × 21 heat map",
	}},
	"own-data.ipynb": {5, []string{
		"the largest has 271 of the 271 nodes", "directed, weighted graph: 4 nodes, 5 edges", "radius at θ = 1: 0.264426",
		"0 nodes have no row, and 0 rows have no node",
	}},
	"counting.ipynb": {2, []string{
		"1 → 2 → 3 → 4 → 5 (0 backtracks)", "1 → 2 → 3 → 2 → 5 (1 backtrack)", "1 → 2 → 5 → 2 → 5 (2 backtracks)",
		"0 0 θ + θ² 0 1 + θ + θ² " +
			"0 1 + 2θ² + 2θ³ 0 θ + θ² 0 " +
			"0 0 1 + θ + θ³ 0 2θ + 2θ² " +
			"0 θ + θ² 0 1 0 " +
			"0 0 2θ² 0 1 + θ + θ³",
		"0 0 0.75 0 1.75 0 1.75 0 0.75 0 0 0 1.625 0 1.5 0 0.75 0 1 0 0 0 0.5 0 1.625", // the same at θ = ½
		"both recurrences agree: true", "q₄ = A⁴ at θ = 1: true", "1 1.564034 1.564034 1.564034",
	}},
	"squid.ipynb": {2, []string{
		"θ = 0: node 1 has 0.10843, node 6 has 0.10970, node 8 has 0.11033",
		"θ = 1: node 1 has 0.12778, node 6 has 0.12631, node 8 has 0.12508",
		"1 and 6 cross at θ = 0.231496", "1 and 8 cross at θ = 0.231496", "6 and 8 cross at θ = 0.231496",
		"ρ(A) = 2.5615528",
		// Each row holds a node, its entry of the eigenvector and its rank.
		"1 1 1 2 0.3903882 8 3 0.3903882 8 4 0.3903882 8 5 0.3903882 8 6 1 1 7 0.7807764 5 8 1 1 9 0.7807764 5 10 1 1 11 0.7807764 5",
	}},
	"stars.ipynb": {3, []string{
		"q₇ matches its formula: true", "q₆ matches its formula: true",
		"0.0 3.000000 3.000000 2.040000 2.040000", "0.5 4.750000 4.750000 2.750000 2.750000", "1.0 15.000000 15.000000 7.000000 7.000000",
		"hub/leaf = 2.4989",
		"0.05 2.222222 2.222222 1.052632", // 1/0.45, and the bound 1/μ
		"0.50 0.666667 0.666667 0.666667",
		"hub: 58.894737,",
		"θ = 0.5: radius 0.051282, 1/(19 + θ) = 0.051282, scores from 4.636364 to 4.636364", // 1 + 20α/(1 − 19.5α)
	}},
	"eigenvector.ipynb": {3, []string{
		"θ = 0.5: distance 6.3e-03 at 0.999 of the radius, 6.3e-05 at 0.99999",
		"1/ρ(Z) = 0.8549713, radius = 0.8549713", "1 0.4374871 0.4374871", "3 0.556721 0.556721",
		"no eigenvector centrality", "1 1 0.5976143", // the star's hub has √(5/14)
	}},
	"measures.ipynb":  {3, []string{"7 0.008408147 12979.53 2", "0.4602253", "2 149", "7 × 7 heat map"}},
	"spreaders.ipynb": {5, []string{"271 points; outbreak against coreness", "centrality outbreak Katz, θ = 0"}},
	"backbone.ipynb": {2, []string{
		"Green Park Oxford Circus 242.4299", "58 nodes and 78 edges", "1 Green Park 909", "Bank 0.04096729", "17 nodes and 22 edges",
	}},
	"contacts.ipynb": {1, []string{
		"ignoring time: Flo > Ed > Di > Cy > Bo > Ada", "through time: Ada > Bo > Cy > Di > Ed > Flo",
		"backwards: Flo > Ed > Di > Cy > Bo > Ada", "the product agrees: true",
	}},
	"series.ipynb": {1, []string{
		"the first block is off by 0.0000000000", "the last block is off by 1.9", "differs from F″ by 0.00000",
		"block (3, 3) is off by 0.0000000000", "(Katz) Oxford Circus IPR 0.0143 τ-b 0.384", "1/k! Oxford Circus IPR 0.0187 τ-b 0.372",
	}},
}
