/* A ColorHug2 on a mock USB port, as far as spotread looks at it. */
#pragma once

#include "sim/panel.h"

#include <umockdev.h>

#define COLORHUG_NODE "/dev/bus/usb/001/002"

void colorhug_plug_in(UMockdevTestbed *testbed);

/* It sees this panel of a demo from now on. With NULL, it fails as if it had been pulled out. */
void colorhug_rest_on(MlnSimPanel *panel);
