/* Multiclass MVA as one would first write it: every population in turn, with all their queues in memory.
   Reads "classes stations", the populations, the think times and the demands by class.
   Prints [CPU seconds, throughputs...], the least of several runs, so that no page fault counts. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST = 64 };
static int classes, stations, population[MOST];
static double think[MOST], demand[MOST][MOST], throughput[MOST];

static long stride[MOST], points = 1;

static void mva(double *queues) {
    int n[MOST] = {0};
    double residence[MOST];
    for (long point = 1; point < points; point++) {
        for (int r = 0; ++n[r] > population[r]; r++) n[r] = 0;
        double *queue = queues + point * stations;
        for (int i = 0; i < stations; i++) queue[i] = 0;
        for (int r = 0; r < classes; r++) {
            if (!n[r]) continue;
            const double *found = queue - stride[r] * stations;
            double cycle = think[r];
            for (int i = 0; i < stations; i++) cycle += residence[i] = demand[r][i] * (1 + found[i]);
            throughput[r] = n[r] / cycle;
            for (int i = 0; i < stations; i++) queue[i] += throughput[r] * residence[i];
        }
    }
}

int main(void) {
    int read = scanf("%d %d", &classes, &stations) == 2 && classes <= MOST && stations <= MOST;
    for (int r = 0; read && r < classes; r++) read = scanf("%d", population + r) == 1;
    for (int r = 0; read && r < classes; r++) read = scanf("%lf", think + r) == 1;
    for (int r = 0; r < classes; r++)
        for (int i = 0; read && i < stations; i++) read = scanf("%lf", demand[r] + i) == 1;
    if (!read) return 1;
    for (int r = 0; r < classes; r++) {
        stride[r] = points;
        points *= population[r] + 1;
    }
    double *queues = calloc(points * stations, sizeof *queues), least = 1e300;
    if (!queues) return 1;
    for (double total = 0, runs = 0; total < 1 || runs < 2; runs++) {
        clock_t start = clock();
        mva(queues);
        double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        total += seconds + 1e-4;
        if (seconds < least) least = seconds;
    }
    printf("[%.17g", least);
    for (int r = 0; r < classes; r++) printf(", %.17g", throughput[r]);
    puts("]");
}
