/* A stand-in for the Force Dimension library: a sigma.7, or the type that a test sets. Its X is towards the user, its Y right and its Z up. */
#include <string.h>

/* On the user's axes: position, force, then buttons and whether it is unplugged. Then torque, a turn's matrix on its own, and the gripper's gap and force. */
static double desk[23] = {[12] = 1, [16] = 1, [20] = 1, [21] = 0.025};
static int isOpen, isOn, isExpert, watchdog, emulatesButton, type = 104;

double *standInDesk(void) { return desk; }
void standInSetType(int own) { type = own; }
int standInIsSafe(void) { return watchdog > 0; }
static int check(char id) { return id == 3 && isOpen && !desk[7] ? 0 : -1; }

int dhdGetDeviceCount(void) { return !desk[7]; }
int dhdOpenID(char index) { isOpen = index == 0 && !desk[7]; return isOpen ? 3 : -1; }
int dhdClose(char id) { isOpen = emulatesButton = 0; return 0; }
int dhdGetSystemType(char id) { return type; }
static int isOneOf(int a, int b, int c, int d) { return type == a || type == b || type == c || type == d; }
_Bool dhdHasActiveWrist(char id) { return isOneOf(104, 105, 108, 109) || type == 131 || type == 132; }
_Bool dhdHasGripper(char id) { return isOneOf(104, 105, 108, 109) || type == 35 || type == 37; }
_Bool dhdHasActiveGripper(char id) { return dhdHasGripper(id); }
int dhdGetGripperGap(double *gap, char id) { *gap = type == 37 ? -desk[21] : desk[21]; return dhdHasGripper(id) ? check(id) : -1; }
int dhdEmulateButton(unsigned char on, char id) { emulatesButton = on; return dhdHasGripper(id) ? check(id) : -1; }
const char *dhdGetSystemName(char id) { return "sigma.7"; }
const char *dhdErrorGetLastStr(void) { return "no device found"; }
int dhdEnableExpertMode(void) { isExpert = 1; return 0; }
int dhdSetWatchdog(unsigned char steps, char id) { if (isExpert) watchdog = steps; return check(id); }
int dhdEnableForce(unsigned char on, char id) { isOn = on; return check(id); }
unsigned dhdGetButtonMask(char id) { return dhdHasGripper(id) && !emulatesButton ? 0 : desk[6]; }
int dhdGetOrientationFrame(double *frame, char id) { memcpy(frame, desk + 12, 9 * sizeof(double)); return check(id); }
int dhdGetStatus(int *status, char id) { memset(status, 0, 17 * sizeof(int)); status[5] = isOn; return check(id); }

int dhdGetPosition(double *x, double *y, double *z, char id) {
  *x = desk[2], *y = desk[0], *z = desk[1];
  return check(id) < 0 ? -1 : 1;
}

int dhdSetForceAndTorqueAndGripperForce(double x, double y, double z, double tx, double ty, double tz, double grip, char id) {
  int on = isOn && check(id) == 0;
  desk[3] = on * y, desk[4] = on * z, desk[5] = on * x;
  desk[9] = on * ty, desk[10] = on * tz, desk[11] = on * tx, desk[22] = on * grip;
  return check(id) < 0 ? -1 : 2;
}
