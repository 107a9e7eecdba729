package dev.plinth.query.formats.read;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.settings.Limits;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/**
 * Unpacks a workbook once, keeping nothing, to refuse one that would exhaust the server. The library that reads it
 * holds every part but a sheet's rows in memory, and believes whatever position or index a cell gives.
 */
final class WorkbookCheck {
    private static final int MOST_EXPANSION = 200;
    private static final int HEAP_SHARE = 16;
    private static final int ROW_DEPTH = 3;
    private static final Pattern CELL_ADDRESS = Pattern.compile("[A-Za-z]{1,3}\\d+");

    private final long mostUnpacked;
    private final long mostHeld = Runtime.getRuntime().maxMemory() / HEAP_SHARE;
    private long unpacked;
    private long held;
    private long sharedTexts;
    private long highestSharedText = -1;
    private boolean hasStyles;

    private WorkbookCheck(long mostUnpacked) {
        this.mostUnpacked = mostUnpacked;
    }

    static WorkbookCheck run(Path path, Limits limits) throws IOException, XMLStreamException {
        WorkbookCheck check =
                new WorkbookCheck(Math.min(limits.fileBytes(), limits.bodyBytes() + MOST_EXPANSION * Files.size(path)));
        try (ZipFile zip = ZipFile.builder().setPath(path).get()) {
            for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
                try (InputStream part = check.new Metered(zip.getInputStream(entry))) {
                    check.inspect(part, entry.getName());
                }
            }
        }
        if (check.highestSharedText >= check.sharedTexts) {
            throw new XMLStreamException("A cell refers to a text that the workbook does not have");
        }
        return check;
    }

    boolean hasStyles() {
        return hasStyles;
    }

    private void inspect(InputStream part, String name) throws XMLStreamException {
        XMLInputFactory factory = XMLInputFactory.newFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        try {
            walk(factory.createXMLStreamReader(part));
        } catch (XMLStreamException notXml) {
            // Pictures and printer settings are parts too.
            if (name.endsWith(".xml")) {
                throw notXml;
            }
        }
    }

    private void walk(XMLStreamReader xml) throws XMLStreamException {
        long heldBefore = held;
        long textsBefore = sharedTexts;
        int depth = 0;
        boolean shared = false;
        while (xml.hasNext()) {
            xml.next();
            if (xml.isEndElement()) {
                if (depth-- == ROW_DEPTH && xml.getLocalName().equals("row") && sharedTexts == textsBefore) {
                    held = heldBefore;
                }
            } else if (xml.isStartElement() && shared && xml.getLocalName().equals("v")) {
                String index = xml.getElementText();
                highestSharedText = Math.max(highestSharedText, index.isEmpty() ? -1 : Long.parseLong(index));
            } else if (xml.isStartElement()) {
                depth++;
                switch (xml.getLocalName()) {
                    case "si" -> sharedTexts++;
                    case "styleSheet" -> hasStyles = true;
                    case "c" -> shared = checkCell(xml);
                    default -> {}
                }
            }
        }
    }

    /** Whether the cell holds the index of a shared text. */
    private static boolean checkCell(XMLStreamReader cell) throws XMLStreamException {
        String address = cell.getAttributeValue(null, "r");
        if (address != null && !CELL_ADDRESS.matcher(address).matches()) {
            throw new XMLStreamException("A cell lies outside any sheet");
        }
        return "s".equals(cell.getAttributeValue(null, "t"));
    }

    private final class Metered extends FilterInputStream {
        Metered(InputStream part) {
            super(part);
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int count = super.read(buffer, offset, length);
            unpacked += Math.max(0, count);
            held += Math.max(0, count);
            if (unpacked > mostUnpacked) {
                throw ErrorCode.PAYLOAD_TOO_LARGE.because("The workbook unpacks to more than " + MOST_EXPANSION
                        + " times its size, or more than MAX_FILE_SIZE. Save it as CSV.");
            }
            if (held > mostHeld) {
                throw ErrorCode.PAYLOAD_TOO_LARGE.because("Reading the workbook needs more than " + mostHeld
                        + " bytes of its text in memory at once. Save it as CSV, or give the server a larger heap.");
            }
            return count;
        }
    }
}
