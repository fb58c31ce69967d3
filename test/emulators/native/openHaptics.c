/*
 * A stand-in for OpenHaptics: a Touch. Like the real one, its scheduler calls back from a thread of its own.
 * It holds its caller to the vendor's Calibration example, and to one frame for each tick of the scheduler.
 */
#include <pthread.h>
#include <string.h>
#include <unistd.h>

/* On the user's axes, in metres: position, force, then buttons and whether it is unplugged. */
static double desk[21];
static double pending[3];
static int isOn, inFrame, limitsFrames, isCalibrated;
/* The styles of calibration that it has: 1 encoder reset, 4 inkwell. And whether the stylus is in the inkwell. */
static int styles = 4, isDocked = 1;
static volatile int framesInTick;
static volatile int isRunning;
static unsigned error;
static unsigned (*volatile callback)(void *);
static pthread_t scheduler;
typedef struct { unsigned code; int internal; unsigned handle; } ErrorInfo;

double *standInDesk(void) { return desk; }
void standInSetUp(int ownStyles, int docked) { styles = ownStyles, isDocked = docked; }
void standInRaise(unsigned code) { error = code; }
static void *run(void *unused) {
  for (; isRunning; usleep(1000)) {
    framesInTick = 0;
    if (callback && !callback(0)) callback = 0;
  }
  return 0;
}

unsigned hdInitDevice(const char *name) { limitsFrames = 1, isCalibrated = 0; error = desk[7] ? 0x302 : 0; return error ? 0xffffffff : 7; }
void hdMakeCurrentDevice(unsigned handle) {}
void hdDisableDevice(unsigned handle) { isOn = 0; }
void hdEnable(unsigned capability) { isOn |= capability == 0x4000; }
void hdDisable(unsigned capability) { if (capability == 0x4004) limitsFrames = 0; }
/* The inkwell's switch is read by the scheduler, so it is not seen before that runs. */
unsigned hdCheckCalibration(void) { return isCalibrated ? 0x5000 : styles == 1 || (isRunning && isDocked) ? 0x5001 : 0x5002; }
void hdUpdateCalibration(unsigned style) { if (style == 1 ? styles == 1 && !isRunning : style == 4 && hdCheckCalibration() == 0x5001) isCalibrated = 1; }
const char *hdGetString(unsigned name) { return "Touch"; }
const char *hdGetErrorString(unsigned code) { return code == 0x302 ? "communication error" : "frame error"; }
ErrorInfo hdGetError(void) { ErrorInfo info = {error, 0, 7}; error = 0; return info; }
void hdStartScheduler(void) { isRunning = 1; pthread_create(&scheduler, 0, run, 0); }
void hdStopScheduler(void) { isRunning = 0; pthread_join(scheduler, 0); }
unsigned long hdScheduleAsynchronous(unsigned (*call)(void *), void *data, unsigned short priority) { callback = call; return 1; }
void hdUnschedule(unsigned long handle) { callback = 0; }
void hdGetIntegerv(unsigned name, int *out) { if (name == 0x2000) *out = desk[6]; if (name == 0x2555) *out = styles; }
void hdBeginFrame(unsigned handle) {
  inFrame = handle == 7;
  if (limitsFrames && ++framesInTick > 1) error = 0x400;
  if (desk[7]) error = 0x302;
}
void hdSetDoublev(unsigned name, double *values) { if (!inFrame) error = 0x401; else if (name == 0x2700) memcpy(pending, values, sizeof pending); }

void hdEndFrame(unsigned handle) {
  for (int i = 0; i < 3; i++) desk[3 + i] = isOn && isRunning && !desk[7] ? pending[i] : 0;
  inFrame = 0;
}

void hdGetDoublev(unsigned name, double *out) {
  static const double box[] = {-80, -60, -35, 80, 60, 35};
  if (name == 0x2551) memcpy(out, box, sizeof box);
  if (name == 0x2602) *out = 0.5;
  if (name == 0x2603) *out = 3.3;
  if (name == 0x2609) *out = 0.003;
  for (int i = 0; name == 0x2052 && i < 16; i++) out[i] = i >= 12 && i < 15 ? 1000 * desk[i - 12] + (isCalibrated ? 0 : 30) : i % 5 == 0;
}
