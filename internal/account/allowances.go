package account

import "time"

// An allowance is how many uses are free, and how soon one is forgotten.
// Only time and an admin lower a count.
type allowance struct {
	name   string
	free   int64
	forget time.Duration
}

var (
	failuresPerAddress = allowance{"failures for address", 10, time.Hour}
	failuresPerBrowser = allowance{"failures from browser", 10, time.Hour}
	failuresPerEntry   = allowance{"failures for directory entry", 10, time.Hour}
	failuresPerNetwork = allowance{"failures from network", 100, time.Minute}
	// Recovery codes are counted apart, so that they still help someone whose app
	// has been giving wrong codes.
	wrongAppCodes      = allowance{"app codes for account", 10, time.Hour}
	wrongRecoveryCodes = allowance{"recovery codes for account", 10, time.Hour}
	// Each kind of mail is counted apart. Whoever uses up an address's sign-ups or
	// resets has thereby sent its owner a way in, so no stranger can shut them out.
	verificationsPerAddress = allowance{"verifications for address", 5, 15 * time.Minute}
	resetsPerAddress        = allowance{"resets for address", 5, 15 * time.Minute}
	emailChangesPerAddress  = allowance{"email changes for address", 5, 15 * time.Minute}
	// A link for an identity works only in the browser that asked, so a stranger's is no way in for the
	// owner. Only someone for whom a provider vouches draws on the second count.
	claimsPerAddress        = allowance{"identity links for address", 5, 15 * time.Minute}
	vouchedClaimsPerAddress = allowance{"vouched identity links for address", 5, 15 * time.Minute}
	mailsPerNetwork         = allowance{"mails from network", 50, 2 * time.Minute}

	wrongUserCodesPerAccount = allowance{"user codes from account", 10, 10 * time.Minute}
	wrongUserCodesPerNetwork = allowance{"user codes from network", 100, time.Minute}
	callbacksPerNetwork      = allowance{"callbacks from network", 600, time.Second}
	publicRequestsPerNetwork = allowance{"public requests from network", 300, 5 * time.Second}

	// A new password is how an owner is rid of a thief, so nothing else uses that count up.
	passwordChangesPerSession = allowance{"password changes from session", 10, 10 * time.Minute}
	newFactorsPerAccount      = allowance{"new factors for account", 50, 2 * time.Minute}
	outsidersPerAccount       = allowance{"outside clients for account", 50, 2 * time.Minute}
	otherChangesPerSession    = allowance{"changes from session", 50, time.Minute}

	// Past these, the audit event or the mail is left out, and nothing is refused.
	passwordNoticesPerAccount = allowance{"password notices for account", 10, 10 * time.Minute}
	repeatsPerEvent           = allowance{"repeats of event", 10, 10 * time.Minute}
	badRequestsPerCause       = allowance{"bad requests with cause", 1, 10 * time.Minute}
	badRequestsPerNetwork     = allowance{"bad requests from network", 30, 10 * time.Minute}
	badRequestsPerClient      = allowance{"bad requests for client", 100, 2 * time.Minute}
)
