/* A Samsung display's replies to a PIN. They are sent inside TLS. */
#pragma once

#define MLN_SECURED_PASS "MDCAUTH<<PASS>>"
#define MLN_SECURED_FAIL "MDCAUTH<<FAIL:"
#define MLN_SECURED_WRONG MLN_SECURED_FAIL "0x01>>"
#define MLN_SECURED_LOCKED_OUT MLN_SECURED_FAIL "0x02>>"
