package lanes

// BEKKModel says which BEKK likelihood is wanted.
type BEKKModel struct {
	Assets   int
	Diagonal bool // A and B are
	Student  bool // the errors are Student t, not normal
}

var bekkKernels = map[BEKKModel]*Kernel{
	{Assets: 2}: bekkFull2Normal, {Assets: 2, Student: true}: bekkFull2Student,
	{Assets: 3}: bekkFull3Normal, {Assets: 3, Student: true}: bekkFull3Student,
	{Assets: 4}: bekkFull4Normal, {Assets: 4, Student: true}: bekkFull4Student,
	{Assets: 5}: bekkFull5Normal, {Assets: 5, Student: true}: bekkFull5Student,

	{Assets: 2, Diagonal: true}: bekkDiagonal2Normal, {Assets: 2, Diagonal: true, Student: true}: bekkDiagonal2Student,
	{Assets: 3, Diagonal: true}: bekkDiagonal3Normal, {Assets: 3, Diagonal: true, Student: true}: bekkDiagonal3Student,
	{Assets: 4, Diagonal: true}: bekkDiagonal4Normal, {Assets: 4, Diagonal: true, Student: true}: bekkDiagonal4Student,
	{Assets: 5, Diagonal: true}: bekkDiagonal5Normal, {Assets: 5, Diagonal: true, Student: true}: bekkDiagonal5Student,
}

// BEKK returns the log-likelihood of a model with constant means, or nil if it has too many assets.
//
// A point is the means, C packed, A and B row by row or only their diagonals, and ν if the errors
// are Student t. The shared series are the returns, and the known numbers are their means and then
// their packed covariance about those.
func BEKK(m BEKKModel) *Kernel { return bekkKernels[m] }
