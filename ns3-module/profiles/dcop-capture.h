// One pcap file with every frame that any radio sends.
#ifndef DCOP_CAPTURE_H
#define DCOP_CAPTURE_H

#include "dcop-wifi.h"

#include "ns3/pcap-file-wrapper.h"

namespace ns3 {

class DcopCapture {
  public:
    bool Open(const DcopWifi &wifi, const char *path, dcop_error *error);
    bool IsOpen() const { return m_file != nullptr; }
    // Does nothing if it was not opened.
    bool Close(dcop_error *error);

  private:
    std::string m_path;
    Ptr<PcapFileWrapper> m_file;
};

} // namespace ns3

#endif
