// The table of callbacks through which Faust's C interface lists a program's widgets. The names and
// the order are that interface's. The numbers are floats, as in libfaust, at any precision.
#ifndef MRSEM_GLUE_H
#define MRSEM_GLUE_H

// A sound, as that interface lays it out. Each of its arrays of ints has an entry for each part.
typedef struct {
    void *fBuffers; // a channel's samples for each channel
    int *fLength, *fSR, *fOffset;
    int fChannels, fParts;
    char fIsDouble;
} Soundfile;

typedef void OpenBox(void *ui, const char *label);
typedef void AddSwitch(void *ui, const char *label, void *zone);
typedef void AddSlider(void *ui, const char *label, void *zone, float init, float min, float max,
                       float step);
typedef void AddBargraph(void *ui, const char *label, void *zone, float min, float max);

typedef struct {
    void *uiInterface;
    OpenBox *openTabBox, *openHorizontalBox, *openVerticalBox;
    void (*closeBox)(void *ui);
    AddSwitch *addButton, *addCheckButton;
    AddSlider *addVerticalSlider, *addHorizontalSlider, *addNumEntry;
    AddBargraph *addHorizontalBargraph, *addVerticalBargraph;
    void (*addSoundfile)(void *ui, const char *label, const char *url, void *zone);
    void (*declare)(void *ui, void *zone, const char *key, const char *value);
} UIGlue;

typedef struct {
    void *metaInterface;
    void (*declare)(void *meta, const char *key, const char *value);
} MetaGlue;

#endif
