"""Files as instruments save them: loggers' and oscilloscopes' tables, LabVIEW's LVM and TDMS, and RASP motors."""
