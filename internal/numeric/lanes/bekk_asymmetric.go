package lanes

var asymmetricBEKKKernels = map[BEKKModel]*Kernel{
	{Assets: 2}: bekkAsymmetricFull2Normal, {Assets: 2, Student: true}: bekkAsymmetricFull2Student,
	{Assets: 3}: bekkAsymmetricFull3Normal, {Assets: 3, Student: true}: bekkAsymmetricFull3Student,
	{Assets: 4}: bekkAsymmetricFull4Normal, {Assets: 4, Student: true}: bekkAsymmetricFull4Student,

	{Assets: 2, Diagonal: true}:                bekkAsymmetricDiagonal2Normal,
	{Assets: 3, Diagonal: true}:                bekkAsymmetricDiagonal3Normal,
	{Assets: 4, Diagonal: true}:                bekkAsymmetricDiagonal4Normal,
	{Assets: 2, Diagonal: true, Student: true}: bekkAsymmetricDiagonal2Student,
	{Assets: 3, Diagonal: true, Student: true}: bekkAsymmetricDiagonal3Student,
	{Assets: 4, Diagonal: true, Student: true}: bekkAsymmetricDiagonal4Student,
}

// AsymmetricBEKK is [BEKK] with the further term G′·nn′·G, where n = min(e, 0). G follows B in a point.
//
// One more number is known, the veto v: n is zero in a period whose largest residual exceeds −v. So 0
// gives one indicator for all the assets, and the most negative number leaves each its own.
func AsymmetricBEKK(m BEKKModel) *Kernel { return asymmetricBEKKKernels[m] }
