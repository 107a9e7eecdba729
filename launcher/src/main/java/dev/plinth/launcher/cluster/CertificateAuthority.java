package dev.plinth.launcher.cluster;

import java.io.IOException;
import java.io.StringWriter;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.security.spec.ECGenParameterSpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import org.bouncycastle.asn1.edec.EdECObjectIdentifiers;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.SubjectPublicKeyInfoFactory;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.bc.BcEdECContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemWriter;

/**
 * The cluster's own authority. Its Ed25519 key is derived from the cluster's secret, so every node makes the same one
 * and nothing has to be stored or handed round.
 */
public final class CertificateAuthority {
    /** How RFC 5280 writes "does not expire". */
    static final Instant NEVER = Instant.parse("9999-12-31T23:59:59Z");

    /** Long past, so that no machine's clock is too far behind. */
    private static final Instant ALWAYS = Instant.parse("2020-01-01T00:00:00Z");

    private final Ed25519PrivateKeyParameters key;
    private final SubjectPublicKeyInfo publicKey;
    private final X500Name name;

    private CertificateAuthority(byte[] seed) throws IOException {
        this.key = new Ed25519PrivateKeyParameters(seed);
        this.publicKey = SubjectPublicKeyInfoFactory.createSubjectPublicKeyInfo(key.generatePublicKey());
        // Two authorities meet in a rotation, and a certificate names its issuer only by this.
        this.name = named("Plinth cluster "
                + HexFormat.of().formatHex(key.generatePublicKey().getEncoded(), 0, 8));
    }

    /** A new key, with a certificate under the current secret. During a rotation both authorities are trusted. */
    public static BusTls issue(ClusterSecret secret, String holder, Instant expires) {
        try {
            List<CertificateAuthority> authorities = new ArrayList<>();
            StringBuilder trusted = new StringBuilder();
            for (byte[] seed : secret.derive("certificate authority")) {
                CertificateAuthority authority = new CertificateAuthority(seed);
                authorities.add(authority);
                trusted.append(authority.ownCertificate());
            }
            KeyPairGenerator keys = KeyPairGenerator.getInstance("EC");
            keys.initialize(new ECGenParameterSpec("secp256r1"));
            KeyPair pair = keys.generateKeyPair();
            String certificate = authorities.getFirst().certify(holder, pair, expires);
            return new BusTls(certificate, pem("PRIVATE KEY", pair.getPrivate().getEncoded()), trusted.toString());
        } catch (IOException | GeneralSecurityException | OperatorCreationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private String ownCertificate() throws IOException, OperatorCreationException {
        return sign(draft(name, publicKey, NEVER)
                .addExtension(Extension.basicConstraints, true, new BasicConstraints(true))
                .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign)));
    }

    private String certify(String holder, KeyPair pair, Instant expires) throws IOException, OperatorCreationException {
        SubjectPublicKeyInfo own =
                SubjectPublicKeyInfo.getInstance(pair.getPublic().getEncoded());
        return sign(draft(named(holder), own, expires)
                .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature)));
    }

    private X509v3CertificateBuilder draft(X500Name subject, SubjectPublicKeyInfo subjectKey, Instant expires) {
        BigInteger serial = new BigInteger(127, new SecureRandom()).add(BigInteger.ONE);
        return new X509v3CertificateBuilder(name, serial, Date.from(ALWAYS), Date.from(expires), subject, subjectKey);
    }

    private String sign(X509v3CertificateBuilder draft) throws IOException, OperatorCreationException {
        AlgorithmIdentifier ed25519 = new AlgorithmIdentifier(EdECObjectIdentifiers.id_Ed25519);
        return pem(
                "CERTIFICATE",
                draft.build(new BcEdECContentSignerBuilder(ed25519).build(key)).getEncoded());
    }

    private static X500Name named(String commonName) {
        return new X500NameBuilder().addRDN(BCStyle.CN, commonName).build();
    }

    private static String pem(String type, byte[] content) throws IOException {
        StringWriter text = new StringWriter();
        try (PemWriter writer = new PemWriter(text)) {
            writer.writeObject(new PemObject(type, content));
        }
        return text.toString();
    }
}
